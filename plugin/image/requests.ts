import type { FabricImage, ImageSource } from 'fabric';
import { checkColorSpace, checkFlag } from '../../src/check.js';
import type { ColorSpace } from '../../src/types.js';
import { ignore } from '../../workers/shared/async.js';
import { supportedColorSpace } from '../../workers/shared/capabilities.js';
import { readsBlank } from '../chain/element.js';
import type { Owner } from '../chain/filter-key.js';
import {
  chainOf,
  createRequest,
  type Chain,
  type Refusal,
  type RenderRequest,
} from '../chain/request.js';
import { SourceFrame } from '../chain/source.js';
import { expands, keyOfZones, stagesOf } from '../chain/stages.js';
import { sourceOf, type Filter } from '../fabric/image-fields.js';
import type { Participant } from '../fabric/tree.js';
import { expandNeedsBlurImage, hasBlur } from '../filter/gaussian-blur.js';

/** A chain, or why the settings give none. */
type Reading = Chain | { key: string; error: Error };

/** Takes an image's requests, each a frame with its settings, and holds the newest. */
export class Requests implements Owner {
  /** Undefined while the image is left to Fabric, and once it is disposed. */
  current?: RenderRequest | Refusal;
  calls = 0;
  repeats = 0;
  readonly participant: Participant;
  readonly #image: FabricImage & { colorSpace?: ColorSpace; lazy?: unknown };
  readonly #isBlurImage: boolean;
  /** The settings of `current`. */
  #reading?: Reading;
  /** The key that the image's own filters had then. It is another if a call was given a list. */
  #ownKey?: string;
  #releaseSnapshot = ignore;

  constructor(image: FabricImage, participant: Participant, isBlurImage: boolean) {
    this.#image = image;
    this.participant = participant;
    this.#isBlurImage = isBlurImage;
  }

  /** A call: takes the source's present frame, and the settings with it. */
  take(version?: unknown, list: Filter[] = this.#image.filters): void {
    const element = sourceOf(this.#image);
    if (!element) return;
    this.calls++;
    let reading = this.#read(list);
    if (reading.key === this.#reading?.key) {
      this.repeats++;
      reading = this.#read(list);
    }
    this.#ownKey = list === this.#image.filters ? reading.key : this.#read().key;
    const last = this.#lastOf(element);
    this.#set(last?.isStill(version) ? last : this.#snapshot(element, version), reading);
  }

  /**
   * Takes settings that have changed without a call, and returns whether there were any. A list
   * that a call was given in place of a blur is for the screen alone.
   */
  follow(isExport: boolean): boolean {
    const element = sourceOf(this.#image);
    const { current } = this;
    if (!element || !current) return false;
    const reading = this.#read();
    const last = this.#lastOf(element);
    const expected = isExport && hasBlur(this.#image.filters) ? this.#reading?.key : this.#ownKey;
    if (last && reading.key === expected) return false;
    this.#ownKey = reading.key;
    const { version } = current.source;
    const keeps = last && (last.isStill(version) || this.#keepsFrame(last, reading));
    this.#set(keeps ? last : this.#snapshot(element, version), reading);
    return true;
  }

  /** Takes the frame of a source that has loaded since the call, with the call's settings. */
  renew(): void {
    const { current } = this;
    if (current && this.#reading)
      this.#set(this.#snapshot(current.source.element, current.source.version), this.#reading);
  }

  clear(): void {
    this.#releaseSnapshot();
    this.#releaseSnapshot = ignore;
    this.current = this.#reading = undefined;
  }

  /** Throws if the image's settings are invalid. */
  check(): void {
    const reading = this.#read();
    if ('error' in reading) throw reading.error;
  }

  /**
   * Whether settings that no call has brought go with the last call's frame. A mask that has moved
   * belongs to the present frame, unless that is gone, as a WebGL canvas's is once it has been shown.
   */
  #keepsFrame(last: SourceFrame, reading: Reading): boolean {
    const before = this.#reading;
    // Without a filter, the image has been showing the source as it moved on.
    if (!last.isCopy || (before && 'stages' in before && before.stages.length === 0)) return false;
    if ('error' in reading || !before || 'error' in before) return true;
    return keyOfZones(reading.stages) === keyOfZones(before.stages) || readsBlank(last.element);
  }

  #read(list: Filter[] = this.#image.filters): Reading {
    try {
      const stages = stagesOf(list, this);
      if (this.#isBlurImage) {
        checkColorSpace(this.#image.colorSpace);
        checkFlag('lazy', this.#image.lazy);
      } else if (expands(stages)) throw expandNeedsBlurImage();
      return chainOf(this.#image, stages);
    } catch (error) {
      return { key: String(error), error: error as Error };
    }
  }

  get #colorSpace(): ColorSpace {
    return this.#isBlurImage ? supportedColorSpace(this.#image.colorSpace) : 'srgb';
  }

  #lastOf(element: ImageSource): SourceFrame | undefined {
    const last = this.current?.source;
    return last?.isOf(element, this.#colorSpace) ? last : undefined;
  }

  #snapshot(element: ImageSource, version: unknown): SourceFrame {
    return new SourceFrame(element, this.#colorSpace, version);
  }

  #set(source: SourceFrame, reading: Reading): void {
    const release = source.hold();
    this.#releaseSnapshot();
    this.#releaseSnapshot = release;
    this.#reading = reading;
    try {
      if ('error' in reading) throw reading.error;
      if (reading.stages.length > 0) source.capture();
      this.current = createRequest(source, reading);
    } catch (error) {
      this.current = { source, key: String(error), hides: true, error: error as Error };
    }
  }
}
