import type { OutputFile } from './output-file.js';

export const POINTS_PER_INCH = 72;

/** Each glyph of Courier is this many times as wide as the font's size. */
export const COURIER_ADVANCE = 0.6;

/** What the standard PDF fonts can draw: the graphics of Windows code page 1252. */
const NOT_IN_STANDARD_FONTS = /[^\x20-\x7e\xa0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/gu;

/** `text` with `standIn` for each character that the standard fonts lack, which pdfkit would garble. */
export function inStandardFont(text: string, standIn = '?'): string {
  return text.replace(NOT_IN_STANDARD_FONTS, standIn);
}

/** A PDF that goes to its file page by page, so that memory does not grow with the drawing. */
export class PdfFile {
  /** Draw on this. The origin is the top left corner, and the font starts as Courier. */
  readonly document: PDFKit.PDFDocument;
  readonly #file: OutputFile;
  #closed = false;

  private constructor(file: OutputFile, document: PDFKit.PDFDocument) {
    this.#file = file;
    this.document = document;
  }

  /** Starts a PDF with no pages. Closing it closes `file`. */
  static async create(file: OutputFile, title?: string): Promise<PdfFile> {
    // Loaded on demand: it takes longer to load than most commands take to run.
    const { default: PDFDocument } = await import('pdfkit');
    const info = { Creator: 'unitrecord', ...(title === undefined ? {} : { Title: title }) };
    return new PdfFile(file, new PDFDocument({ autoFirstPage: false, font: 'Courier', info }));
  }

  /** Writes out the page before, and starts one of this size in points. */
  addPage(width: number, height: number): void {
    this.document.addPage({ size: [width, height], margin: 0 });
    this.#drain();
  }

  /** Safe to call twice. The file cannot be read as a PDF until this has run. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.document.end();
      this.#drain();
    } finally {
      this.#file.close();
    }
  }

  #drain(): void {
    for (let bytes = this.document.read(); bytes !== null; bytes = this.document.read()) {
      this.#file.write(bytes);
    }
  }
}
