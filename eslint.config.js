import js from '@eslint/js'
import { defineConfig, globalIgnores } from 'eslint/config'
import ts from 'typescript-eslint'
import { importDirections } from './scripts/import-directions.js'
import { root } from './scripts/project.js'

const tests = [
  '**/*.{test,test-d,fixture}.ts',
  '**/fixtures/**',
  '**/src/**/testing/**',
  '**/testing.ts',
]

export default defineConfig(
  globalIgnores(['**/dist', 'coverage', 'docs/reference', '.scratch', 'packages/example/data']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    plugins: { hookline: { rules: { 'import-directions': importDirections } } },
    rules: {
      'hookline/import-directions': 'error',
      // tsc checks the JavaScript too, and knows the globals.
      'no-undef': 'off',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      // Empty interfaces are what users merge their declarations into.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
    },
  },
  {
    // Rules that need types are slow, so only the library pays for them.
    files: ['packages/*/src/**/*.{ts,tsx}'],
    ignores: [...tests, 'packages/example/**'],
    languageOptions: { parserOptions: { project: 'tsconfig.json', tsconfigRootDir: root } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  {
    // A type test declares and reads things only for the compiler to judge.
    files: ['**/*.test-d.ts'],
    rules: {
      '@typescript-eslint/no-unused-expressions': 'off',
      '@typescript-eslint/no-unused-vars': 'off',
    },
  },
)
