import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from 'playwright-core';

/** The accessibility rules that a page breaks, each with the element that breaks it. `narrow` picks elements or rules. */
export async function axeViolations(page: Page, narrow = (axe: AxeBuilder) => axe) {
  // Evaluating axe's source costs more than a check, so a page that has it gets an empty script instead.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
  // Legacy mode needs no second page. It cannot see into cross-origin frames, and no page here has one.
  const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ resultTypes: ['violations'] });
  const { violations } = await narrow(axe).analyze();
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
