export async function haveSameBytes(one: Blob, other: Blob): Promise<boolean> {
  if (one.size !== other.size) return false;
  const ours = new Uint8Array(await one.arrayBuffer());
  const theirs = new Uint8Array(await other.arrayBuffer());
  return ours.every((byte, at) => byte === theirs[at]);
}
