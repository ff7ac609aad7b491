/**
 * Asks the browser not to evict the kept work when it runs short of room. Whether it agrees changes
 * nothing here.
 */
export async function askToPersist(): Promise<void> {
  // Firefox would show a prompt. Chromium and Safari decide by themselves.
  if (!navigator.userAgent.includes('Firefox/')) await navigator.storage?.persist?.();
}
