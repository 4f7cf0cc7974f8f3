import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { serve } from './serve.js';

/** Serves the built page from a sub-path, as a static host might. */
export async function servePage(headers: Record<string, string> = {}) {
  const server = await serve({ folders: { '/apps/kalmonic/': 'dist/page' }, headers });
  return { ...server, url: `${server.url}/apps/kalmonic/` };
}

/** A page in a fresh profile, with the errors that it leaves uncaught or logs. */
export async function newPage(browser: Browser, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ serviceWorkers: 'block', ...options });
  const page = await context.newPage();
  const errors: string[] = [];
  page.setDefaultTimeout(60_000);
  page.on('pageerror', ({ message }) => errors.push(message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, errors };
}

export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

export const startDemo = (page: Page) => press(page, 'Hear a demo');
