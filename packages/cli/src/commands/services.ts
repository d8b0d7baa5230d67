import type { ServiceInfo } from '@hookline/core'
import type { Command } from '../command.ts'
import { cyan, dim } from '../style.ts'
import { table, type Column } from '../table.ts'
import { jsonLines } from '../text.ts'

interface Row {
  service: ServiceInfo
  name: string
  kind: string
  source: string
  oldNames?: string[]
}

const columns: Column<Row>[] = [
  { title: 'SERVICE', cell: ({ service }) => service.name, style: cyan },
  { title: 'METHOD', cell: ({ name }) => name },
  { title: 'FORMERLY', cell: ({ oldNames = [] }) => oldNames.join(', ') },
  { title: 'KIND', cell: ({ kind }) => kind },
  { title: 'EXTENDS', cell: ({ service }) => service.extends.join(', ') },
  { title: 'SOURCE', cell: ({ source }) => source, style: dim },
]

export const services: Command = async (listings, { json }) => {
  const all = await listings.services()
  if (json) return { lines: jsonLines(all) }
  if (all.length > 0) return { lines: table(all.flatMap(rowsOf), columns) }
  return { lines: ['No services. List @Hookable classes in new EventDispatcher({ services }).'] }
}

function rowsOf(service: ServiceInfo): Row[] {
  const rows = [
    ...service.methods.map((it) => ({ ...it, service, kind: it.async ? 'async' : 'sync' })),
    ...service.properties.map((it) => ({ ...it, service, kind: 'property' })),
  ]
  return rows.length > 0 ? rows : [{ service, name: '', kind: '', source: service.source }]
}
