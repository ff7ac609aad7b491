// The page, as the jobs see it.
import type { User } from '../jobs/user.js';
import { byId } from './dom.js';
import { pin, tell } from './notices.js';
import { ask } from './question.js';

export const user: User = {
  tell,
  pin,
  confirm: async ({ title, rows, act }) =>
    !!(await ask({ title, rows, anyway: { label: act, answer: true } })),
  showTask(task, step) {
    byId(task).hidden = !step;
    if (!step) return;
    byId(`${task}-step`).textContent = step.text;
    byId<HTMLProgressElement>(`${task}-progress`).value = step.done;
  },
};
