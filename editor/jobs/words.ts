/**
 * Names the pictures that something could not be done with. Those with one cause share a line, so
 * that a damaged photo stands out among thirty videos.
 */
export function failuresText(failures: [name: string, message: string][], verb: string): string {
  const namesByCause = new Map<string, string[]>();
  for (const [name, message] of failures) {
    namesByCause.set(message, [...(namesByCause.get(message) ?? []), `“${name}”`]);
  }
  return [...namesByCause]
    .sort(([, one], [, other]) => one.length - other.length)
    .map(([message, names]) =>
      names.length === 1
        ? `${names[0]} could not be ${verb}. ${message}`
        : `${names.length} files could not be ${verb}. ${message} (${names.join(', ')})`,
    )
    .join('\n');
}

export const countOf = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export const messageOf = (cause: unknown): string =>
  cause instanceof Error ? cause.message : String(cause);

export const quoted = (names: string[]): string => names.map((name) => `“${name}”`).join(', ');
