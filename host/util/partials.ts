/** Where a stiff string's partial lies, as a multiple of its first. */
export const partialRatio = (partial: number, inharmonicity: number): number =>
  partial * Math.sqrt((1 + inharmonicity * partial ** 2) / (1 + inharmonicity));
