# The map readers' checks against OctoMap, PCL and Assimp. The Makefile includes this.

TEST_PACKAGES += octomap-tools pcl-tools assimp-utils
