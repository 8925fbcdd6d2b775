# The plant to generate.
seed: 1
floors: 10

# The sources of plantgen, refcast, osgwalk and compare-frames, and where to build them.
tools: ../shared/tools
built_tools: build/tools

gangway: build/bin/gangway
# Each plant gets a folder of its own in here.
out: build/comparisons

# Of the pictures saved along the walk, each Nth is judged.
judge_every: 10

# A folder of real glTF exports, to be judged too. Empty for none.
real_model: ""
