function read(start: (reader: FileReader) => void): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve(reader.result as string);
    reader.onerror = (): void => reject(reader.error);
    start(reader);
  });
}

export const dataUrlOf = (blob: Blob): Promise<string> =>
  read((reader) => reader.readAsDataURL(blob));

/** Decodes a file by its byte order mark, or else as UTF-8. `Blob.text` would ignore UTF-16. */
export const textOf = (blob: Blob): Promise<string> => read((reader) => reader.readAsText(blob));

/** As `textOf`, but by an XML declaration too, which of all the platform only a request honours. */
export function xmlTextOf(blob: Blob): Promise<string> {
  const url = URL.createObjectURL(new Blob([blob], { type: 'application/xml' }));
  return new Promise<string>((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.onload = (): void => resolve(request.responseText);
    request.onerror = (): void => reject(new Error('It could not be read.'));
    request.open('GET', url);
    request.send();
  }).finally(() => URL.revokeObjectURL(url));
}

/** What to tell of text with bytes that are not valid in its encoding. */
export const encodingNoteOf = (text: string): string =>
  text.includes('\ufffd')
    ? 'Some of its letters show as “\ufffd”: save the file as UTF-8, and open it again.'
    : '';
