// The buttons that run the models.
import { backgroundOf } from '../jobs/finding.js';
import type { Jobs } from '../jobs/jobs.js';
import { byId, enable, onClick } from '../page/dom.js';

export function connectFinding({ store, searches, finding }: Jobs): void {
  const buttons = {
    'find-faces': finding.findFaces,
    'find-all': finding.findAll,
    'select-person': finding.selectPerson,
  };
  for (const [id, action] of Object.entries(buttons)) {
    onClick(id, action);
    searches.watch(() => enable(id, !searches.isRunning));
  }
  onClick('stop-finding', () => {
    byId('stage').focus();
    searches.stop();
  });
  store.watch(() => (byId('select-person').hidden = !backgroundOf(store)));
}
