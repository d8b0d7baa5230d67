/** Takes the pictures in docs/images of the example application: `npm run screenshot`. */
import { join } from 'node:path'
import { launchBrowser } from '@hookline/test-tools'
import {
  cleanUp,
  startExample,
  temporaryFolder,
} from '../packages/example/src/testing/example-process.ts'
import { root } from './project.js'

const browser = await launchBrowser()
try {
  const example = await startExample({ DATA_DIR: temporaryFolder(), TRACE_CHANGES: 'true' })
  // The picture shows the last call, by when the code is warm.
  for (const name of ['Scott', 'Jelly', 'Louis', 'Bessie']) {
    await example.admin('POST', '/api/users', { name, email: `${name}@Example.com` })
  }

  const page = await browser.newPage({
    viewport: { width: 1360, height: 1030 },
    deviceScaleFactor: 1.5,
  })
  await page.goto(`${example.url}/_hooks/#/methods/users.create`)
  await page.getByLabel('Debug token').fill(example.tokens.debug)
  await page.keyboard.press('Enter')
  await page.getByRole('region', { name: 'before' }).waitFor()
  await page.getByText('args[0].email').first().waitFor()
  await page.screenshot({ path: join(root, 'docs/images/inspector.png') })

  const { revision } = (await example.debug('GET', '/_hooks/plugins')).body as { revision: string }
  const wiring = {
    'before:api.songs.*': [{ plugin: 'hookline/log', priority: 4000, enabled: false }],
    'after:api.songs.create': [{ plugin: 'hookline/log', config: { label: 'new song' } }],
  }
  await example.debug('PUT', '/_hooks/plugins/wiring', { wiring, revision })
  await page.setViewportSize({ width: 1360, height: 1040 })
  await page.goto(`${example.url}/_hooks/#/plugins/api.songs.create`)
  await page.getByRole('region', { name: 'before' }).getByText('Add plugin').click()
  await page.getByRole('button', { name: 'Require a role' }).click()
  await page.getByRole('textbox', { name: 'Roles 1' }).fill('admin')
  await page.screenshot({ path: join(root, 'docs/images/plugin-editor.png') })
} finally {
  await browser.close()
  await cleanUp()
}
