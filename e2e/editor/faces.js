// Work with found faces, without a search: a project of the grainy picture.
import { expect } from '@playwright/test';
import { toPng } from '../support/png.js';
import { fixture } from './editor.js';
import { SOURCE } from './grain.js';

/** The centres of the three faces. Their heads overlap. */
export const FOUND = [108, 150, 192].map((x) => [x, 100]);

export async function projectWithFaces(name = 'faces.png') {
  const project = JSON.parse(fixture('project-4.blur.json'));
  const hides = project.edit.blurs.filter(({ found }) => found);
  const blurs = hides.map((hide) => ({ ...hide, on: true, kept: false, quality: 'fast' }));
  const picture = (await toPng(SOURCE)).toString('base64');
  return Buffer.from(JSON.stringify({ ...project, name, picture, edit: { blurs } }));
}

export async function openFaces(editor, name = 'faces.png') {
  await editor.pick('project.json', await projectWithFaces(name));
  await expect(editor.name).toHaveText(name);
  await editor.settled();
}
