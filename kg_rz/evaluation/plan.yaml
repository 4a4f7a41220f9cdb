# The paper's section "Evaluation Plan". A list of values makes a grid.
seeds: 30

graphs:
  G1: {generator: ordered_random, n: &n [400, 800, 1600], p: &p [0.01, 0.02, 0.04], negative: 0.3}
  # The plan does not say how dense a block is; 0.22 is from the section "Evaluation".
  G2: {generator: planted_blocks, n: *n, p: *p, blocks: [3, 5], inside: 0.22, repair: flip}
  # Flipping leaves almost no contradiction in a dense block. Here one edge in ten stays one.
  G2 two-sided: {generator: planted_blocks, n: *n, p: *p, blocks: [3, 5], inside: 0.22, repair: sides}
  G3: {generator: hub_stress, n: *n, p: *p, negative: 0.3}

# Any setting of a run can stand here, in a protocol, or in a method. The later place wins.
# `top: blocks` lists as many zones as were planted, and 3 where none were.
settings: {alpha: 0.6, eta: 0.5, theta: 0.7, tau: 0.3, top: blocks}

# Often no zone reaches the plan's θ, so all but the first method read it as a quantile.
methods:
  paper: {flow: paper, prior: structure, extractor: peel}
  paper at q0.7: {flow: paper, prior: structure, extractor: peel, theta: q0.7}
  grow: {extractor: grow, theta: q0.7}
  largest: {extractor: largest, theta: q0.7}
  cohesive: {extractor: cohesive, theta: q0.7}
  cohesive at theta 0: {extractor: cohesive, theta: 0}
  UnsignCL: {unsigned: louvain, flow: paper, prior: structure, theta: q0.7}
  UnsignPRO: {unsigned: pagerank, extractor: peel, theta: q0.7}

protocols:
  P1:
    graphs: [G1]
    methods: [paper, grow]  # the extractor has no part in propagation
    alpha: [0.2, 0.4, 0.6, 0.8]
    eta: [0, 0.5, 1]
  P2:
    graphs: [G2, G2 two-sided]
    theta: [0.6, 0.7, 0.8]
  P3:
    graphs: [G2]
    tau: [0.2, 0.4, 0.6]
    tau_keep: 0.7  # it has to be above each τ
    reference_tau: 0.3
    jitter: 0.05
  P4:
    graphs: [G1, G2, G3]
    shocked: 0.05  # below 1, a share of the beliefs
    mass: [0.1, 0.2, 0.4]
    kappa: 0.5
    rho: 0.5
