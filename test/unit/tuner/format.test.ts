import { expect, test } from 'vitest';
import { formatCents, formatTime, readNumber } from '../../../host/ui/format.js';

test.each(['415.3', '415,3', ' 415,30 ', '415.3 Hz', '415,3hz', '+415.3', '４１５．３', '415,3\u00a0Hz'])(
  '%s is 415.3',
  (text) => {
    expect(readNumber(text)).toBe(415.3);
  },
);

test.each(['', 'Hz', '4 15', '415,3,1', '415.3.', '0x1b8', '415 kHz'])('%j is no number', (text) => {
  expect(readNumber(text)).toBeNaN();
});

test('one cent is singular', () => {
  expect([-1.2, 0.2, 1, 11].map((cents) => formatCents(cents))).toEqual(['−1 cent', '0 cents', '+1 cent', '+11 cents']);
});

test('times are written as m:ss or h:mm:ss', () =>
  expect([5.9, 754, 3661].map(formatTime)).toEqual(['0:05', '12:34', '1:01:01']));
