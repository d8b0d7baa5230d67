import { encode } from './address.ts'

interface Editor {
  name: string
  link: (path: string, line: string, column: string) => string
}

const byPath = (name: string, scheme: string): Editor => ({
  name,
  link(path, line, column) {
    const segments = path.replace(/^\//, '').split('/').map(encode)
    return `${scheme}://file/${segments.join('/').replace(/^(\w)%3A/, '$1:')}:${line}:${column}`
  },
})

const byQuery = (name: string, scheme: string): Editor => ({
  name,
  link: (path, line, column) =>
    `${scheme}://open?file=${encode(path)}&line=${line}&column=${column}`,
})

const vsCode = byPath('VS Code', 'vscode')

export const editors: Editor[] = [
  vsCode,
  byPath('VS Code Insiders', 'vscode-insiders'),
  byPath('Cursor', 'cursor'),
  byPath('Windsurf', 'windsurf'),
  byPath('Zed', 'zed'),
  byQuery('WebStorm', 'webstorm'),
  byQuery('IntelliJ IDEA', 'idea'),
]

/**
 * The link to a `file:line:column`. Its scheme comes from the table above and the path is encoded,
 * so no source can choose what a click does. A source that names no file gets no link.
 */
export function editorLink(editorName: string, root: string, source: string): string | undefined {
  const [, file, line = '1', column = '1'] = /^(.+?):(\d+)(?::(\d+))?$/.exec(source) ?? []
  // `node:internal/...`, an address or a network share. One letter is a Windows drive.
  if (!file || /^([a-z][\w+.-]+:|[/\\]{2})/i.test(file)) return undefined
  const isAbsolute = /^([a-z]:)?[/\\]/i.test(file)
  if (!isAbsolute && !root) return undefined
  const path = isAbsolute ? file : `${root.replace(/[/\\]$/, '')}/${file}`
  const editor = editors.find(({ name }) => name === editorName) ?? vsCode
  return editor.link(path.replaceAll('\\', '/'), line, column)
}
