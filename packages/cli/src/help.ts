export const help = `Lists and checks the listeners of a Hookline application.

Usage
  hookline <command> --url <address>
  hookline <command> --module <file>

Commands
  listeners [name]   Every listener, or those that run for a name, in run order
  services           Every hook point, with or without listeners
  verify             Listeners that could never run, or not as asked
  snapshot           Every hook point with its listeners, to commit and check
  calls              Recent calls with their steps; needs --url and a tracer
  graph [name]       A Mermaid diagram of what runs, in order

  A name is an event (before:users.create), a hook point (users.create),
  a service (users) or a pattern ('after:*.create').

Options
  --url <address>    A running application that mounts hookline/debug
  --module <file>    A module that exports a dispatcher, or uses Hookline's own
  --export <name>    Which export, if the module has several dispatchers
  --import <loader>  Loaded before the module; for TypeScript, --import tsx
  --timeout <secs>   How long to wait (default: 10 for --url, 60 for --module)
  --json             JSON in place of a table
  -h, --help         This text
  -v, --version      The version

Options of verify
  --strict           Also fails on what is legal but almost surely a mistake
  --require <rule>   A guard that hook points must have: 'admin.*=authorize'
  --against <file>   Fails on any difference from this snapshot

Options of calls
  --failed           The calls that failed, or in which something did
  --slowest          The slowest calls, slowest first
  --running          The calls that have not ended, and what they wait for

Environment
  HOOKLINE_TOKEN     The token for --url (default: DEBUG_TOKEN)
  NO_COLOR           Turns colours off

Exit codes
  0 done, 1 verify found problems, 2 could not run

Examples
  hookline listeners users.create --url localhost:3000
  hookline verify --module src/hooks.ts --import tsx
  hookline snapshot --module dist/hooks.js > hookline.snapshot
  hookline verify --module dist/hooks.js --strict --against hookline.snapshot
  hookline calls --failed --url localhost:3000`
