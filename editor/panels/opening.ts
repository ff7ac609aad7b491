import { sourcesOf } from '../files/sources.js';
import type { Jobs } from '../jobs/jobs.js';
import { byId, onClick } from '../page/dom.js';
import { onFiles } from '../page/intake.js';

export function connectOpening({ opening }: Jobs): void {
  onClick('stop-opening', () => {
    byId('stage').focus();
    opening.stop();
  });
  onFiles((given) =>
    opening.receive({ ...given, list: async (limit) => sourcesOf(await given.list(limit)) }),
  );
}
