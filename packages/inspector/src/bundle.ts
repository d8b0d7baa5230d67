// Runs only where the source runs, as in tests. The published build holds what `bundlePage`
// returns in place of this file (see tsdown.config.ts), so users need neither esbuild nor Preact.

import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

/** The whole inspector as one document, and the Content Security Policy that admits only it. */
interface Page {
  html: string
  policy: string
}

const folder = dirname(fileURLToPath(import.meta.url))
let page: Page | undefined

export function bundlePage(): Page {
  return (page ??= assemble(
    licence('Preact', 'preact') + licence('mitt', 'mitt') + bundle('main.tsx'),
    bundle('styles/index.css'),
  ))
}

/** Inline and admitted by hash, so no address has to be right behind a proxy's path prefix. */
function assemble(script: string, style: string): Page {
  const icon = readFileSync(join(folder, 'styles/logo.svg')).toString('base64')
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>Hookline</title>
<link rel="icon" href="data:image/svg+xml;base64,${icon}">
<style>${style}</style>
<body>
<noscript>The Hookline inspector needs JavaScript.</noscript>
<div id="app"></div>
<script type="module">${script}</script>
`
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ')
  return { html, policy }
}

function bundle(entry: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [join(folder, entry)],
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    loader: { '.svg': 'dataurl' },
    tsconfigRaw: { compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'preact' } },
  })
  return outputFiles.map(({ text }) => text).join('')
}

/** These licences ask to travel with every copy. A browser hashes line ends as `\n`. */
function licence(title: string, name: string): string {
  const entry = createRequire(import.meta.url).resolve(name)
  const licence = readFileSync(join(dirname(entry), '../LICENSE'), 'utf8')
  return `/*! Includes ${title}.\n${licence.replaceAll('\r', '')}*/\n`
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`
}
