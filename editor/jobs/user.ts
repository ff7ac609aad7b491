// All that a job knows of the page. Jobs have no DOM, so their rules are tested in Node.

export interface Offer {
  label: string;
  accept(): unknown;
}

export interface Notice {
  text: string;
  /** A note goes by itself after a while. */
  tone: 'note' | 'warning' | 'problem';
  offers?: Offer[];
  onDismiss?(): void;
}

/** An act that cannot be taken back, and what it would cost. */
export interface Confirmation {
  title: string;
  rows: { name: string; detail: string }[];
  act: string;
}

export interface TaskStep {
  text: string;
  /** From 0 to 1. */
  done: number;
}

export interface User {
  /** Shows a notice in the place of the last one. Without one, that just goes. */
  tell(notice?: Notice): void;
  /** Shows a notice that stays until it is dismissed, or its topic has another, or none. */
  pin(topic: string, notice?: Notice): void;
  confirm(question: Confirmation): Promise<boolean>;
  /** Without a step, the task has ended. */
  showTask(task: 'opening' | 'finding', step?: TaskStep): void;
}
