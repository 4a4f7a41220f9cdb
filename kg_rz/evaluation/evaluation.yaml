# The paper's section "Evaluation". A list of values makes a grid.
seeds: 30

graphs:
  G1: {generator: signed_random, n: 2000, degree: 8, negative: 0.3}
  G2: {generator: planted_zones, n: 2000, blocks: 3, inside: 0.22, support: 0.01, contradiction: 0.01}
  G3: {generator: stress, n: 2000, degree: 8, negative: 0.3}

# Any setting of a run can stand here, in a protocol, or in a method. The later place wins.
settings: {alpha: 0.6, eta: 1.0, tau: 0.3, top: 3}

methods:
  paper: {flow: paper, prior: structure, extractor: peel}
  grow: {extractor: grow}
  largest: {extractor: largest}
  cohesive: {extractor: cohesive}
  cohesive at theta 0: {extractor: cohesive, theta: 0}
  UnsignCL: {unsigned: louvain, flow: paper, prior: structure}
  UnsignPRO: {unsigned: pagerank, extractor: peel}

protocols:
  P1:
    graphs: [G1]
    methods: [paper, grow]  # the extractor has no part in propagation
    alpha: [0.2, 0.4, 0.6, 0.8]
    eta: [0, 0.5, 1]
  P2:
    graphs: [G2]
    theta: [q0.3, q0.4, q0.5, q0.6, q0.7, q0.8, q0.9]
    select: node_f1  # the paper picks θ by the truth
  P3:
    graphs: [G2]
    theta: q0.75
    jitter: 0.05
  P4:
    graphs: [G3]
    theta: q0.75
    shocked: 40
    mass: [0.1, 0.2, 0.3, 0.4]
    kappa: 0.5
    rho: 0.5
