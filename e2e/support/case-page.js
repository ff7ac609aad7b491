// Runs the case that the address names. `window.outcome` resolves to 'passed' or to the error.
import { cases } from './cases.js';

let step = 'importing the case';

const lastAlive = { timer: 0, frame: 0 };
setInterval(() => {
  lastAlive.timer = performance.now();
  requestAnimationFrame(() => (lastAlive.frame = performance.now()));
}, 1000);

window.progress = async () => {
  const { getDefaultPool } = await import('./plugin.js');
  const { lastFault, ...status } = getDefaultPool().status;
  const facts = { ...status, lastFault: lastFault?.message, now: performance.now(), lastAlive };
  return `while ${step}. The default pool, and the last timer and frame: ${JSON.stringify(facts)}`;
};

async function run() {
  // A case that keeps the page busy would hold up the load that the driver waits for.
  if (document.readyState !== 'complete')
    await new Promise((resolve) => addEventListener('load', () => setTimeout(resolve, 50)));
  const query = new URLSearchParams(location.search);
  document.body.hidden = query.has('hidden');
  const logged = { errors: [], warnings: [] };
  console.error = (...parts) => logged.errors.push(parts.join(' '));
  console.warn = (...parts) => logged.warnings.push(parts.join(' '));
  addEventListener('error', ({ message }) => logged.errors.push(message));
  addEventListener('unhandledrejection', ({ reason }) =>
    logged.errors.push(`Unhandled: ${reason}\n${reason?.stack}`),
  );
  await import(`../cases/${query.get('file')}`);
  step = 'running the case';
  await cases.get(query.get('name')).run({ logged, otherOrigin: query.get('other') });
  await new Promise((resolve) => setTimeout(resolve, 20));
  // A case that expects errors takes them off the list.
  if (logged.errors.length > 0) throw new Error(logged.errors.join('\n'));
}

window.outcome = run().then(
  () => 'passed',
  (error) => `${error}\n${error?.stack}`,
);
