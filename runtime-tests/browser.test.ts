import { launchBrowser } from '@hookline/test-tools'
import { expect, onTestFinished, test } from 'vitest'

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'a machine without Chromium gets the packaged one, which draws text',
  async () => {
    const browser = await launchBrowser({ PATH: '' })
    onTestFinished(() => browser.close())
    const page = await browser.newPage()

    await page.setContent('<span>Hookline</span>')

    expect((await page.getByText('Hookline').boundingBox()).width).toBeGreaterThan(30)
  },
)
