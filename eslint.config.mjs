import js from '@eslint/js';
import globals from 'globals';

export default [
  // Jinja templates are JavaScript only once rendered; `wptsmith lint` parses what they give.
  { ignores: ['templates/canvas/*.js'] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: 'script', globals: globals.browser },
    rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' },
  },
  // The collector's scripts must run in old browsers.
  {
    files: ['crates/bcd/src/page/*.js'],
    languageOptions: { ecmaVersion: 5, globals: { bcd: 'readonly', bcdRun: 'readonly', reusableInstances: 'readonly' } },
    rules: { 'no-var': 'off', 'no-unused-vars': ['error', { caughtErrorsIgnorePattern: '^ignored$' }] },
  },
];
