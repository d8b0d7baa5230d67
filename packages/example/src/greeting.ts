import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Config } from './config.ts'
import type { Role } from './services/users.ts'

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`

/** What the terminal shows once the server is up. It has no comments, which zsh would run. */
export function greeting(url: string, config: Config, tokens: Map<Role, string>): string {
  const variables = [...tokens].map(([role, token]) => `${role.toUpperCase()}_TOKEN=${token}`)
  const { debugToken, debugTokenIsRandom } = config
  variables.push(`DEBUG_TOKEN=${debugTokenIsRandom ? debugToken : fromPrivateFile(debugToken)}`)

  const curl = (path: string, token?: string, body?: object): string =>
    `curl -gsS -w '\\n' ${quoted(url + path)}` +
    (token ? ` -H "Authorization: Bearer $${token}"` : '') +
    (body ? ` -H 'Content-Type: application/json' -d ${quoted(JSON.stringify(body))}` : '')
  const say = (text: string): string => `\necho; echo ${quoted(text)}`

  return `
The music catalogue is listening on ${url}. Paste this into another terminal:

${variables.join('\n')}
${say('What runs before a user is added, with the line that registered it:')}
${curl('/_hooks/listeners?event=before:users.create', 'DEBUG_TOKEN')}
${say('Anyone may read the songs, and a member may add one:')}
${curl('/api/songs')}
${curl('/api/songs', 'MEMBER_TOKEN', { title: 'The Entertainer', artist: 'Scott Joplin', year: 1902 })}
${say('Filter, sort and page them:')}
${curl('/api/songs?year[$gte]=1900&$sort=-year&$limit=2')}
${say('An album with its artist, songs and cover, to which a listener adds thumbnails:')}
${curl('/api/albums/1')}
${say('A member may not list the users:')}
${curl('/api/users', 'MEMBER_TOKEN')}
${say('An admin adds a user, and listeners lower-case the address, queue a mail and keep a record:')}
${curl('/api/users', 'ADMIN_TOKEN', { name: 'Bessie', email: 'Bessie@Example.com' })}
${curl('/api/audit', 'ADMIN_TOKEN')}
${say('The job for that mail, and within a second the mail:')}
${curl('/_hooks/queue', 'DEBUG_TOKEN')}
sleep 1; ${curl('/api/outbox', 'ADMIN_TOKEN')}

To see what each call ran, open ${url}/_hooks/ in a browser and enter the DEBUG_TOKEN.
Press Ctrl-C to stop.`
}

/** Shell text that reads a secret from a file, which only this user can open and which goes at exit. */
function fromPrivateFile(secret: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'catalogue-'))
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
  const file = join(folder, 'debug-token')
  writeFileSync(file, secret, { mode: 0o600 })
  return `$(cat ${quoted(file)})`
}
