// This script is small, so that it runs at once: a file that is dropped while the rest loads is not
// lost.
import { connectIntake } from './page/intake.js';
import { connectNotices, showProblem } from './page/notices.js';

connectNotices();
connectIntake();
import('./start.js')
  .then(({ start }) => start())
  .catch((error: unknown) => showProblem('The editor could not start.', error));
