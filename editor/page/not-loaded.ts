/** The error for a part of the editor that did not come from the site. A browser's own names no cure. */
export const notLoaded = (what: string, cause?: unknown): Error =>
  new Error(`${what} could not be loaded. Check your connection, or reload the page.`, { cause });
