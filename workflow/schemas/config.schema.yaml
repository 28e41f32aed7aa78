$schema: https://json-schema.org/draft/2020-12/schema
description: The study's config. config/config.yaml holds the defaults, and docs/config.md explains each key.
type: object
additionalProperties: false
properties:
  results: {type: string, minLength: 1}
  seeds: {$ref: "#/$defs/seeds"}
  datasets: {$ref: "#/$defs/datasets"}
  more_datasets: {$ref: "#/$defs/datasets"}
  variants: {$ref: "#/$defs/variants"}
  more_variants: {$ref: "#/$defs/variants"}
  preparations: {$ref: "#/$defs/preparations"}
  more_preparations: {$ref: "#/$defs/preparations"}
  more_metrics: {$ref: "#/$defs/metrics"}
  halves:
    type: object
    additionalProperties: false
    properties: {development: {$ref: "#/$defs/texts"}, test: {$ref: "#/$defs/texts"}}
  reference: {type: [string, "null"]}
  threads: {type: integer, minimum: 1}
  timeout_seconds: {type: number, exclusiveMinimum: 0}
  memory_mb: {type: integer, minimum: 1}
  retry_failed: {type: boolean}
  fail_on_error: {type: boolean}
  batch_size: {type: integer, minimum: 1}
  mirrors: {type: array, items: {type: string}}
  offline: {type: boolean}
  baseline: {type: string, minLength: 1}
  papers: {type: array, items: {type: string}, uniqueItems: true}
  paper_size: {enum: [full, quick]}

$defs:
  texts: {type: array, items: {type: string}}
  task: {enum: [generated, samples, cells, genes, shapes]}
  name: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_+.-]*$"}
  seeds: {type: array, items: {type: integer, minimum: 0, maximum: 4294967295}, minItems: 1, uniqueItems: true}
  grid:
    description: Every combination of the listed values, or a list of the combinations themselves.
    type: [object, array]
    additionalProperties: {type: array, minItems: 1}
    items: {type: object}
    minItems: 1
  datasets:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties:
        source: {type: string}
        import: {type: string}
        depends: {$ref: "#/$defs/texts"}
        params: {type: object}
        grid: {$ref: "#/$defs/grid"}
        seeds: {$ref: "#/$defs/seeds"}
        metric: {type: string}
        n_clusters: {type: integer, minimum: 1}
        impute: {type: boolean}
        scores: {type: array, items: {type: string}}
        relative_scores: {enum: [all, approximations]}
        prepare: {type: [string, "null"]}
        resamples: {type: integer, minimum: 0}
        task: {$ref: "#/$defs/task"}
        study: {type: string}
        title: {type: string}
        label_quality: {enum: [gold, silver]}
  variants:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties:
        method: {type: string}
        import: {type: string}
        params: {type: object}
        grid: {$ref: "#/$defs/grid"}
        order: {type: boolean}
        threads: {type: integer, minimum: 1}
        datasets: {type: array, items: {type: string}}
        max_rows: {type: integer, minimum: 1}
        takes_gaps: {type: boolean}
        optional: {type: boolean}
        command: {type: array, items: {type: string}, minItems: 1}
        depends: {$ref: "#/$defs/texts"}
        n_clusters_as: {type: string}
        prepare: {type: [string, "null"]}
        tasks: {type: array, items: {$ref: "#/$defs/task"}}
        deterministic: {type: boolean}
        approximates: {type: boolean}
        title: {type: string}
        description: {type: string}
  preparations:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [import]
      properties:
        import: {type: string}
        params: {type: object}
        depends: {$ref: "#/$defs/texts"}
        metric: {type: string}
        takes_gaps: {type: boolean}
  metrics:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [import]
      properties:
        import: {type: string}
        params: {type: object}
        depends: {$ref: "#/$defs/texts"}
        higher_is_better: {type: boolean}
        title: {type: string, minLength: 1}
        description: {type: string}
