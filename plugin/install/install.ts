import { filters } from 'fabric';
import { images, resultOfApplyFilters } from '../fabric/image-fields.js';
import { quietenSetUp } from '../fabric/waiting.js';
import { wrapMethod } from '../fabric/wrap.js';
import { isBeyondFabric } from '../filter/apply-now.js';
import { isUpgradedBlur, upgrade } from '../filter/fabric-blur.js';
import { blursIn, checkFilter, GaussianBlur, holdsBlur } from '../filter/gaussian-blur.js';
import { checkStrength, radiusOfStrength } from '../filter/strength.js';
import '../image/patches.js';
import { Session, sessionOf } from '../image/session.js';
import { finishScreensForReaders } from './screens.js';
import { waitInLoads } from './loads.js';

/** For whoever runs a `Blur` without the image: a subclass, or a direct call of the back end. */
function replaceAlgorithm(): void {
  const gaussianFor = ({ blur }: filters.Blur, width: number, height: number): GaussianBlur =>
    new GaussianBlur({ radius: radiusOfStrength(checkStrength(blur), { width, height }) });
  const blurs = filters.Blur.prototype;
  wrapMethod(blurs, 'applyTo', (applyTo, filter) => (state) => {
    if (!isUpgradedBlur(filter) || !('webgl' in state)) return applyTo(state);
    gaussianFor(filter, state.sourceWidth, state.sourceHeight).applyTo(state);
  });
  wrapMethod(blurs, 'applyTo2d', (applyTo2d, filter) => (state) => {
    if (!isUpgradedBlur(filter)) return applyTo2d(state);
    gaussianFor(filter, state.imageData.width, state.imageData.height).applyTo2d(state);
  });
}

function deferFiltering(): void {
  wrapMethod(images, 'applyFilters', (applyFilters, image) => (given) => {
    const list = given ?? image.filters ?? [];
    if (!holdsBlur(list) && !isBeyondFabric(image, list)) return applyFilters(given);
    // Fabric's `Blur` never throws for its value, so the session logs an invalid one.
    blursIn(list).forEach(checkFilter);
    (sessionOf(image) ?? new Session(image)).applyLater(list);
    return resultOfApplyFilters(image);
  });
  wrapMethod(images, 'setElement', (setElement, image) => (...parts) => {
    const session = sessionOf(image);
    const keepsPicture = session?.isActive && !session.isReplacing && holdsBlur(image.filters);
    return keepsPicture ? session.replaceSource(() => setElement(...parts)) : setElement(...parts);
  });
}

/**
 * Makes Fabric's own `Blur` filter a true Gaussian that runs in workers, with no other change to the
 * application or its files. Call it once, at start-up. A second call does nothing.
 */
export function installGaussianBlur(): void {
  if (upgrade.isInstalled) return;
  upgrade.isInstalled = true;
  replaceAlgorithm();
  deferFiltering();
  quietenSetUp();
  waitInLoads();
  finishScreensForReaders();
}
