import type { Form } from './form.js';
import type { Strike } from './line.js';

/** Whatever takes a printer's strikes: a file, or a list in a test. Strikes arrive in order. */
export interface Paper {
  /** Called before the first strike, and again when the form changes; a new form starts a new page. */
  mount(form: Form, columns: number): void;
  strike(strike: Strike): void;
}
