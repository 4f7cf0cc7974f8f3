/** Marks text as CSS, for editors and the formatter. */
export const css = String.raw;

const sheets = new Map<string, CSSStyleSheet>();

function sheetOf(text: string): CSSStyleSheet {
  let sheet = sheets.get(text);
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    sheets.set(text, sheet);
  }
  return sheet;
}

/** Adds styles as constructed sheets, which a Content Security Policy allows where it forbids a `<style>`. */
export function adoptStyles(root: Document | ShadowRoot, ...styles: string[]): void {
  root.adoptedStyleSheets = [...new Set([...root.adoptedStyleSheets, ...styles.map(sheetOf)])];
}
