// This script is small, so that it runs at once: a file that is dropped while the rest loads is not
// lost.
import { connectIntake } from './page/intake.js';
import { connectDoubleClicks } from './page/double-clicks.js';
import { notLoaded } from './page/not-loaded.js';
import { showProblem } from './page/notices.js';

connectDoubleClicks();
connectIntake();
import('./start.js')
  .catch((cause: unknown) => Promise.reject(notLoaded('Its code', cause)))
  .then(({ start }) => start())
  .catch((error: unknown) => showProblem('The editor could not start.', error));
