import type { ColorSpace } from 'fabric-gaussian-blur';
import type { Edit, FaceBox } from './blur.js';
import type { Dimensions } from './geometry.js';

/** A picture that has been opened. It holds no pixels, so that many can be open at once. */
export interface Picture extends Dimensions {
  name: string;
  /** The file as it came. */
  original: Blob;
  /**
   * A file that this browser decodes to the picture: the original, or one that was made from it.
   */
  decodable: Blob;
  /** The EXIF orientation by which the editor has turned it, because the browser does not. */
  orientation?: number;
  /** The space in which it is shown, blurred and exported. */
  colorSpace: ColorSpace;
  /** What an export lacks of the file, as a sentence. */
  losses: string;
  /** The format that suits it, of those that an export can have. */
  exportType: string;
  /** What the user should know of how it was opened. */
  note: string;
}

/** A picture, and all that the user has done to it. */
export interface Work {
  picture: Picture;
  edit: Edit;
  /** The faces that were found. They are facts about the picture, so no undo takes them back. */
  faces?: FaceBox[];
  /**
   * True if the work came from a version 1 project, whose masks were drawn on that version's layout
   * of an SVG.
   */
  firstSvgLayout?: boolean;
}
