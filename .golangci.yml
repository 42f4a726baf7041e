version: "2"

linters:
  default: standard
  enable:
    - asasalint
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - exhaustive
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    depguard: # The layers of docs/architecture.md: what each may import from internal/. Tests may import anything.
      rules:
        planner:
          files: ["${config-path}/planner/**", "!$test"]
          allow: [pcdbcbs/internal/userfile, pcdbcbs/internal/usermap]
          <<: &layer {list-mode: lax, deny: [{pkg: pcdbcbs/internal, desc: see docs/architecture.md}]}
        userfile:
          files: ["${config-path}/internal/userfile/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/userfile]
          <<: *layer
        usermap:
          files: ["${config-path}/internal/usermap/**", "!$test"]
          allow: [pcdbcbs/internal/usermap, pcdbcbs/internal/userfile]
          <<: *layer
        ros:
          files: ["${config-path}/internal/ros/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/ros, pcdbcbs/internal/userfile]
          <<: *layer
        driver:
          files: ["${config-path}/internal/driver/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/driver, pcdbcbs/internal/ros]
          <<: *layer
        team:
          files: ["${config-path}/internal/team/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/team, pcdbcbs/internal/driver]
          <<: *layer
        mission:
          files: ["${config-path}/internal/mission/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/mission, pcdbcbs/internal/team, pcdbcbs/internal/driver, pcdbcbs/internal/usermap]
          <<: *layer
        view:
          files: ["${config-path}/internal/view/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/view, pcdbcbs/internal/team, pcdbcbs/internal/driver, pcdbcbs/internal/ros, pcdbcbs/internal/usermap]
          <<: *layer
        sim:
          files: ["${config-path}/internal/sim/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/sim, pcdbcbs/internal/team, pcdbcbs/internal/driver, pcdbcbs/internal/ros, pcdbcbs/internal/usermap]
          <<: *layer
        rehearsal:
          files: ["${config-path}/internal/rehearsal/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/sim, pcdbcbs/internal/mission, pcdbcbs/internal/view/chart, pcdbcbs/internal/team, pcdbcbs/internal/driver]
          <<: *layer
        bench:
          files: ["${config-path}/internal/bench/**", "!$test", "!**/*test/*.go"]
          allow: [pcdbcbs/internal/bench, pcdbcbs/internal/view/chart, pcdbcbs/internal/team]
          <<: *layer
        stand-ins:
          files: ["${config-path}/internal/node/**", "${config-path}/nodes/**", "${config-path}/cmd/**", "!**/node/{simulator,demo}/*", "!$test"]
          deny: [{pkg: pcdbcbs/internal/sim, desc: only the rehearsal leads to a simulator}]
        checker:
          files: ["${config-path}/planner/internal/check/*", "!$test"]
          deny:
            - {pkg: pcdbcbs/planner/internal, desc: it shares no code with what it judges}
            - {pkg: pcdbcbs/internal/usermap, desc: it measures cells as they are}
        kinds:
          files: ["$all", "!**/team/kinds/*", "!**/internal/sim/**", "!$test"]
          deny:
            - {pkg: pcdbcbs/internal/team/multirotor, desc: ask package kinds}
            - {pkg: pcdbcbs/internal/team/unicycle, desc: ask package kinds}
            - {pkg: pcdbcbs/planner/internal/team/multirotor, desc: ask package kinds}
            - {pkg: pcdbcbs/planner/internal/team/unicycle, desc: ask package kinds}
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*os.File).Close
    exhaustive:
      default-signifies-exhaustive: true
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - pcdbcbs

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

run:
  build-tags:
    - openblas
  allow-parallel-runners: true
