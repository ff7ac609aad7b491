// An application's own filters, in a chain with a blur.
import { assert } from 'chai';
import { filters, Rect } from 'fabric';
import { applyFiltersAsync, whenSettled } from 'fabric-gaussian-blur';
import { busy, flat, pixelAt } from '../../../src/testing/pictures.js';
import { fabricsFor, test } from '../../support/cases.js';
import { assertGaussian, canvasOf } from '../../support/pixels.js';
import { KINDS, sceneOf, shown } from '../../support/scene.js';

class Counting extends filters.Brightness {
  static runs = 0;

  applyTo(state) {
    Counting.runs++;
    this.brightness = this.app?.amount ?? this.brightness;
    super.applyTo(state);
  }

  isNeutralState = () => false;
}

/** Fields that an application might give a filter, from which a walk would never return. */
const LINKS = {
  'the image': (image) => ({ owner: image }),
  'the canvas': ({ canvas }) => ({ canvas }),
  'another object on the canvas': ({ canvas }) => ({ region: canvas.item(1) }),
  'a state that changes with every frame'(image) {
    const app = { frames: 0, image };
    image.canvas.on('after:render', () => app.frames++);
    return { state: app };
  },
  'a dense graph'() {
    const nodes = Array.from({ length: 60 }, () => ({}));
    for (const node of nodes) node.others = [...nodes];
    return { nodes };
  },
  'objects without end'() {
    const endless = () => ({
      get next() {
        return endless();
      },
    });
    return { list: endless() };
  },
  'an image whose filter leads back'(image) {
    const other = new (KINDS.at(-1))(canvasOf(busy(8, 8)));
    other.filters = [Object.assign(new Counting(), { other: image })];
    return { other };
  },
};

for (const Kind of KINDS) {
  test(
    `a filter that changes its own fields runs once on a ${Kind.type}`,
    async () => {
      class Counting extends filters.Invert {
        runs = 0;
        applyTo(state) {
          Object.assign(this, { runs: this.runs + 1, scratch: new ImageData(1, 1) });
          assert.isBelow(this.runs, 5);
          super.applyTo(state);
        }
      }
      const { canvas, image, filter } = await sceneOf(Kind, busy(80, 60), { radius: 0 });
      image.filters = [new Counting(), filter];
      await applyFiltersAsync(image);
      await whenSettled(canvas);
      canvas.toDataURL();
      assert.equal(image.filters[0].runs, 1);
    },
    fabricsFor(Kind),
  );

  test(
    `a filter of a ${Kind.type} may refer to anything in the application`,
    async () => {
      const source = busy(80, 60);
      for (const [name, link] of Object.entries(LINKS)) {
        const { canvas, image, filter } = await sceneOf(Kind, canvasOf(source), { radius: 3 });
        canvas.add(new Rect({ left: 500, width: 5, height: 5 }));
        canvas.renderAll();
        image.filters.unshift(Object.assign(new Counting(), link(image)));
        await applyFiltersAsync(image);
        const { runs } = Counting;
        await whenSettled(canvas);
        assertGaussian(shown(canvas), source, filter);
        assert.equal(Counting.runs, runs, name);
      }
    },
    fabricsFor(Kind),
  );

  test(
    `a setting beside a link to the ${Kind.type} counts at the next call`,
    async () => {
      const { canvas, image } = await sceneOf(Kind, flat(40, 40, [0, 0, 0, 255]), { radius: 3 });
      const filter = new Counting();
      image.filters.unshift(filter);
      for (filter.app of [{ image }, new Rect()]) {
        for (filter.app.amount of [0.2, 0.4]) {
          await applyFiltersAsync(image);
          assert.closeTo(pixelAt(shown(canvas), 20, 20)[0], 255 * filter.app.amount, 1);
        }
      }
    },
    fabricsFor(Kind),
  );
}
