import { expect } from '@playwright/test';
import { sameBytes } from '../../src/testing/reference.js';
import { fixture, test } from './editor.js';
import { readsStatedEncodings, saying } from './encodings.js';

const LONG = { tag: '@long' };

test(
  'an SVG is read by its mark or its declaration, and wrong bytes are named',
  LONG,
  async ({ editor }) => {
    await readsStatedEncodings(editor);
    await editor.open(Buffer.from(saying('é'), 'latin1'));
    await expect(editor.note).toContainText('save the file as UTF-8');
  },
);

test(
  'an SVG in older work reads as it did, also once that is saved again',
  LONG,
  async ({ editor }) => {
    let count = 0;
    async function open(project) {
      const name = `${count++}.svg`;
      await editor.open(Buffer.from(JSON.stringify({ ...project, name })), name);
      return editor.export();
    }
    const first = JSON.parse(fixture('project-1.blur.json'));
    const projects = {
      1: { ...first, edit: { ...first.edit, mode: 'whole', radius: [0, 0] } },
      4: { ...JSON.parse(fixture('project-4.blur.json')), edit: { blurs: [] } },
    };
    for (const [version, bytes, text] of [
      [4, Buffer.from(saying('\x80é'), 'latin1'), '€é'],
      [4, Buffer.from(saying('é', 'UTF-8'), 'latin1'), 'é'],
      [4, Buffer.from(saying('é'), 'utf16le'), 'é'],
      [1, Buffer.from(saying('é', 'ISO-8859-1'), 'latin1'), '\ufffd'],
    ]) {
      const holding = (file) => ({ ...projects[version], picture: file.toString('base64') });
      const expected = await open(holding(Buffer.from(saying(text))));
      expect(sameBytes(await open(holding(bytes)), expected), text).toBe(true);
      expect(sameBytes(await open(await editor.project()), expected), text).toBe(true);
    }
  },
);
