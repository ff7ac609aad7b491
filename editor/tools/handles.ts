import { util, type Control } from 'fabric';

/** The icons' paths, in a box from −10 to 10, before the handle turns with its outline. */
const ICONS = {
  upAndDown: 'M0-5.5V5.5M-3-2.5 0-5.5 3-2.5M-3 2.5 0 5.5 3 2.5',
  turn: 'M4.5 1.5A4.7 4.7 0 1 1 3-3.7M3.8-6.5V-3H.3',
  fade: 'M-5-3.5H5M-3.5 0H3.5M-1.5 3.5H1.5',
};

export const HANDLE_SIZE = 22;

/** Makes a control a disc with a sign of what it does. */
export function withIcon(control: Control, icon: keyof typeof ICONS): Control {
  const path = new Path2D(ICONS[icon]);
  control.sizeX = control.sizeY = HANDLE_SIZE;
  control.render = (context, left, top, _, { angle }): void => {
    context.save();
    context.translate(left, top);
    context.rotate(util.degreesToRadians(angle));
    context.beginPath();
    context.arc(0, 0, HANDLE_SIZE / 2, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: '#fff', strokeStyle: '#0006', lineWidth: 1 });
    context.fill();
    context.stroke();
    Object.assign(context, {
      strokeStyle: '#1c1d22',
      lineWidth: 1.5,
      lineCap: 'round',
      lineJoin: 'round',
    });
    context.stroke(path);
    context.restore();
  };
  return control;
}
