// The host page. Every address in it is relative, so dist/page runs from any static host and sub-path.
import { defineConfig } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';

/** Not Vite's usual port: the service worker would answer for other projects that are previewed there. */
const PORT = 4440;
const ICON_SIZES = [192, 512];

export default defineConfig({
  root: 'host/page',
  base: './',
  build: {
    outDir: '../../dist/page',
    emptyOutDir: true,
    target: 'es2022',
    license: { fileName: 'THIRD-PARTY-NOTICES.txt' },
    // The library loads standardized-audio-context on demand, and the page has it already.
    rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
  },
  worker: { format: 'es' },
  preview: { host: '127.0.0.1', port: PORT },
  plugins: [
    VitePWA({
      injectRegister: false,
      includeManifestIcons: false,
      manifest: {
        name: 'Kalmonic',
        short_name: 'Kalmonic',
        description: 'A low-delay denoiser and a precision tuner. No sound leaves your device.',
        theme_color: '#0b0e13',
        background_color: '#0b0e13',
        icons: ICON_SIZES.flatMap((size) =>
          ['any', 'maskable'].map((purpose) => ({
            src: `icon-${size}.png`,
            sizes: `${size}x${size}`,
            type: 'image/png',
            purpose,
          })),
        ),
      },
      workbox: {
        globPatterns: ['**/*.{html,js,css,svg,png,wav}'],
        ignoreURLParametersMatching: [/./],
        navigateFallback: null,
        clientsClaim: true,
        inlineWorkboxRuntime: true,
      },
    }),
  ],
});
