// Follows docs/tutorial.md from an empty folder: it writes each file and runs each command as they stand.
import { spawn } from 'node:child_process'
import { appendFileSync, copyFileSync, mkdirSync, mkdtempSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { launchBrowser } from '@hookline/test-tools'
import { expect, inject, onTestFinished, test, vi } from 'vitest'
import { read } from '../scripts/markdown.js'
import { run, userEnvironment } from './run.ts'

const blocks = [...read('docs/tutorial.md').matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(
  ([, language, text]) => ({ language, text }),
)

test('the tutorial works as it is written', { timeout: 600_000 }, async () => {
  const folder = mkdtempSync(join(inject('scratch'), 'tutorial-'))
  copyFileSync(inject('tarball'), join(folder, basename(inject('tarball'))))

  let printed = ''
  for (const { language, text } of blocks.slice(0, -1)) {
    if (language === 'sh') printed = (await run(folder, 'sh', '-ec', text)).stdout
    else if (language === 'text') expect(printed.split('\n\n').at(-1)).toBe(text.trim())
    else {
      const file = join(folder, /^\/\/ (?:Add to )?(\S+)$/m.exec(text)[1])
      mkdirSync(dirname(file), { recursive: true })
      appendFileSync(file, text)
    }
  }

  // The last command serves until it is stopped, together with all that npm has started for it.
  const env = { ...userEnvironment(), PORT: '0' }
  const server = spawn('sh', ['-ec', blocks.at(-1).text], { cwd: folder, env, detached: true })
  onTestFinished(() => void process.kill(-server.pid))
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (it) => (printed += it))
  await vi.waitFor(() => expect(printed).toMatch(/paste \S+\n/), 120_000)
  const [, address, token] = /Open (\S+) and paste (\S+)/.exec(printed)

  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(address)
  await page.getByLabel('Token').fill(token)
  await page.keyboard.press('Enter')
  await page.locator('a[href="#/methods/users.create"]').first().click()
  const shown = () => page.getByRole('main').innerText()
  await expect
    .poll(shown, { timeout: 30_000 })
    .toMatch(/colleaguesOnly[^]*main\.ts:\d+[^]*WelcomeMail\.send[^]*welcome\.ts:\d+/)
  await expect
    .poll(shown, { timeout: 30_000 })
    .toMatch(/Latest call[^]*colleaguesOnly[^]*WelcomeMail\.send/i)
})
