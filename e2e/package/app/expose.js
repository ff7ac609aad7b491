export function expose(
  { FabricImage, StaticCanvas },
  { applyFiltersAsync, GaussianBlur, getDefaultPool },
) {
  window.blurInApp = async ({ data, width, height }) => {
    const source = Object.assign(document.createElement('canvas'), { width, height });
    source.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(data), width), 0, 0);
    // A canvas that is not in the document would finish the blur itself, on the main thread.
    const element = document.body.appendChild(document.createElement('canvas'));
    const canvas = new StaticCanvas(element, { width, height });
    const image = new FabricImage(source, { left: width / 2, top: height / 2 });
    canvas.add(image);
    image.filters = [new GaussianBlur({ radius: 4 })];
    await applyFiltersAsync(image);
    const bytes = [...canvas.getContext().getImageData(0, 0, width, height).data];
    return { bytes, status: getDefaultPool().status };
  };
}
