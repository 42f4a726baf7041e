# The ROS 2 package, for colcon. Without ROS 2, use the Makefile.
cmake_minimum_required(VERSION 3.16)
project(pcdbcbs)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)

# Our interfaces for other ROS 2 programs. The Go nodes carry their own codecs.
set(interface_dependencies action_msgs geometry_msgs nav_msgs std_msgs trajectory_msgs)
foreach(dependency IN LISTS interface_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()
file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/msgs
  msgs/msg/*.msg msgs/srv/*.srv msgs/action/*.action)
list(TRANSFORM interfaces PREPEND "${PROJECT_SOURCE_DIR}/msgs:")
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${interface_dependencies})

# The nodes must be built against the Fast DDS that the sourced ROS 2 puts on the library path.
find_package(fastcdr REQUIRED CONFIG)
find_package(fastdds_package NAMES fastdds fastrtps REQUIRED CONFIG)
if(TARGET fastdds)
  set(dds_target fastdds)
  set(go_tags fastdds3)
else()
  set(dds_target fastrtps)
  set(go_tags "")
endif()
foreach(library ${dds_target} fastcdr)
  get_target_property(folders ${library} INTERFACE_INCLUDE_DIRECTORIES)
  foreach(folder IN LISTS folders)
    string(APPEND cgo_cxxflags " -I${folder}")
  endforeach()
  string(APPEND cgo_ldflags " -L$<TARGET_FILE_DIR:${library}>")
endforeach()

find_program(GO go HINTS /usr/local/go/bin)
if(NOT GO)
  message(FATAL_ERROR "pcdbcbs needs Go on the PATH: see https://go.dev/doc/install")
endif()
execute_process(COMMAND ${GO} list -m WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  RESULT_VARIABLE go_failed OUTPUT_QUIET ERROR_VARIABLE go_complaint)
if(go_failed)
  message(FATAL_ERROR "${GO} cannot read go.mod, and is probably too old. Install a newer Go from "
    "https://go.dev/doc/install, and build again with --cmake-clean-cache.\n${go_complaint}")
endif()

# Go knows best what is out of date, so this always runs.
add_custom_target(go_programs ALL
  COMMAND ${CMAKE_COMMAND} -E env CGO_ENABLED=1
    "CGO_CXXFLAGS=-O2${cgo_cxxflags}" "CGO_LDFLAGS=${cgo_ldflags}"
    ${GO} build -buildvcs=false -tags=${go_tags} -o ${PROJECT_BINARY_DIR}/bin/ ./nodes/... ./cmd/pcdbcbs
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  VERBATIM)

install(DIRECTORY ${PROJECT_BINARY_DIR}/bin/ DESTINATION lib/${PROJECT_NAME} USE_SOURCE_PERMISSIONS)
install(DIRECTORY launch config DESTINATION share/${PROJECT_NAME}
  PATTERN "*.go" EXCLUDE PATTERN "test_*" EXCLUDE
  PATTERN "pcdbcbs_launch" EXCLUDE PATTERN "__pycache__" EXCLUDE)
ament_python_install_package(pcdbcbs_launch PACKAGE_DIR launch/pcdbcbs_launch)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
