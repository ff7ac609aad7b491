export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element #${id}`);
  return element as T;
}

export const onClick = (id: string, action: () => unknown): void =>
  byId(id).addEventListener('click', () => void action());

export const radios = (name: string): HTMLInputElement[] => [
  ...document.querySelectorAll<HTMLInputElement>(`input[name=${name}]`),
];

/** Disables a button without stranding the keyboard on it. */
export function enable(id: string, enabled: boolean): void {
  const button = byId<HTMLButtonElement>(id);
  if (!enabled && document.activeElement === button) byId('stage').focus();
  button.disabled = !enabled;
}

export const isTyping = ({ target }: Event): boolean =>
  target instanceof HTMLInputElement && target.type === 'text';
