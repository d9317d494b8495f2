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
];
