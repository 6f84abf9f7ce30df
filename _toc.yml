format: jb-book
root: book/index
parts:
  - caption: The paper
    numbered: 1
    chapters:
      - file: book/summary
      - file: book/model
      - file: book/feasibility
      - file: book/one-product
      - file: book/production-period
      - file: book/simple-cycles
      - file: book/three-phase
      - file: book/true-optimum
      - file: book/hardness
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/whole-days
      - file: book/many-products
      - file: book/families
      - file: book/open-questions
  - caption: Your turn
    numbered: 1
    chapters:
      - file: book/tutorial
      # make chapter adds its chapters above this line.
  - caption: Reference
    chapters:
      - file: book/results
      - file: book/trust
      - file: book/corrections
      - file: book/related-work
      - file: book/formal
      - file: book/lemmas
      - file: book/notation
      - file: book/reference
      - file: book/contributing
      - file: book/benchmarks
      - file: book/bibliography
