/** What a suite is. benchmarks/README.md walks through one. */

export interface Suite {
  /** Its folder, and its name on the command line. */
  name: string
  /** The heading of its section in results.md. */
  title: string
  cells(options: Options): Cell[]
  report(figure: Figure, options: Options): Report
}

export interface Options {
  /** Measure briefly: enough to see that it works, too little to publish. */
  quick: boolean
}

/** One measurement. */
export interface Cell {
  /** What `--filter` matches, such as `sync/64/5/tapable`. */
  name: string
  /** Neighbours with the same heat take their samples in turns. Other cells run one after another. */
  heat?: string
  /** Rejects if the work came out wrong, which fails the run. */
  run(): Promise<Figures>
}

/** A cell's results by name, such as `{ ns: 12.5 }`. */
export type Figures = Record<string, number>

/** Looks up a result. It is `NaN` if that cell did not run, and a table then shows a dash. */
export type Figure = (cell: string, key: string) => number

export interface Report {
  /** The section below its heading: tables and method. The hardware is added for you. */
  markdown: string
  /** Rows for the table at the top of the page. */
  targets?: Target[]
  /** Figures for docs/performance.md and the README, by the name of the marked part that shows them. */
  excerpts?: Record<string, string>
  /** Images that those show, by file name in docs/. */
  images?: Record<string, string>
}

export interface Target {
  what: string
  /** The goal in words, such as "at most 1.3". */
  goal: string
  /** It is met if `value` is at most `limit`. */
  value: number
  limit: number
  /** `value` as the table shows it. */
  shown: string
}
