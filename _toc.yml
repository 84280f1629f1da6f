format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/how-to/install
      - file: book/how-to/quickstart
      - file: book/how-to/which-tool
  - caption: "Part one: the paper"
    numbered: 1
    chapters:
      - file: book/01-quality-diversity
      - file: book/02-gaussian-processes
      - file: book/03-fitting
      - file: book/04-problems
      - file: book/05-expected-improvement
      - file: book/06-ejie
      - file: book/07-algorithm
      - file: book/08-experiment
      - file: book/09-from-scratch
  - caption: "Part two: beyond the paper"
    numbered: 1
    chapters:
      - file: book/10-maps
      - file: book/11-illumination
      - file: book/12-batches-failures
      - file: book/13-noise
      - file: book/14-aerofoils
      - file: book/15-outputs
      - file: book/16-constraints
      - file: book/17-results
      - file: book/18-family
      - file: book/19-limits
  - caption: For a course
    chapters:
      - file: book/capstone
      - file: book/teaching
  - caption: How to
    chapters:
      - file: book/how-to/planning
      - file: book/how-to/spaces
      - file: book/how-to/lab
      - file: book/how-to/questions
      - file: book/how-to/resume
      - file: book/how-to/cluster
      - file: book/how-to/gallery
      - file: book/how-to/troubleshooting
      - file: book/how-to/acquisition
      - file: book/how-to/pyribs
  - caption: Reference
    chapters:
      - file: book/core/index
        sections:
          - file: book/core/niches
          - file: book/core/archive
          - file: book/core/kernels
          - file: book/core/gp
          - file: book/core/fitting
          - file: book/core/problems
          - file: book/core/improvement
          - file: book/core/acquisition
          - file: book/core/algorithms
          - file: book/core/experiment
          - file: book/core/numerics
      - file: book/reference/api
      - file: book/reference/live-figures
      - file: book/reference/glossary
      - file: book/reference/notation
      - file: book/reference/inside-ask
      - file: book/reference/departures
      - file: book/reference/benchmarks
      - file: book/reference/studies
      - file: book/reference/contributing
      - file: book/reference/bibliography
