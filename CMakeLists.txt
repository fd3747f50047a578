cmake_minimum_required(VERSION 3.18...3.31)
project(polystate LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
# pyproject.toml turns this on. So two files of one namespace may not share even a private name.
option(POLYSTATE_UNITY "Compile the sources as a few large units, which is quicker" OFF)
option(POLYSTATE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR (WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"))
  # MSVC has no 128-bit integers, and GCC for Windows misaligns AVX registers on the stack.
  message(FATAL_ERROR "polystate needs GCC or Clang, and on Windows Clang. See docs/install.md.")
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kernel/*.cpp)
if(POLYSTATE_UNITY)
  # Moves the sources that match into one translation unit.
  macro(unite name pattern)
    set(members ${sources})
    list(FILTER members INCLUDE REGEX "/kernel/${pattern}[^/]*$")
    # The system's headers are full of macros, which the other files should not meet.
    list(FILTER members EXCLUDE REGEX "/platform.cpp$")
    list(REMOVE_ITEM sources ${members})
    list(TRANSFORM members REPLACE ".+" "#include \"\\0\"\n")
    string(CONCAT text ${ARGN} ${members})
    file(CONFIGURE OUTPUT ${name}.cpp CONTENT "@text@" @ONLY)
    list(APPEND sources "${PROJECT_BINARY_DIR}/${name}.cpp")
  endmacro()
  unite(flow "flow/")
  unite(networks "(connectivity|frontier|sampling)/")
  unite(plans "(counting|delivery|design|gates)/")
  unite(diagrams "")
  # The bindings do little of the work. They come last, since the linker keeps the first copy of an
  # inline function, which should be a fully optimised one.
  unite(bindings "bindings/" "#include \"bindings/bindings.hpp\"\n")
  set_source_files_properties("${PROJECT_BINARY_DIR}/bindings.cpp" PROPERTIES COMPILE_OPTIONS -O1)
endif()

nanobind_add_module(_kernel NOMINSIZE ${sources})
if(POLYSTATE_UNITY AND TARGET nanobind-static)
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(nanobind-static PRIVATE -O1)
endif()
target_include_directories(_kernel PRIVATE kernel)
target_link_libraries(_kernel PRIVATE Threads::Threads)

# Without fused multiply-add, every processor gives the same digits.
if(MSVC)
  target_compile_options(_kernel PRIVATE /W3 /clang:-ffp-contract=off)
  # Clang in place of MSVC leaves out its own runtime, which divides 128-bit integers.
  execute_process(
    COMMAND "${CMAKE_CXX_COMPILER}" /clang:--rtlib=compiler-rt /clang:-print-libgcc-file-name
    OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(TO_CMAKE_PATH "${runtime}" runtime)
  target_link_libraries(_kernel PRIVATE "${runtime}")
else()
  target_compile_options(_kernel PRIVATE -Wall -Wextra -ffp-contract=off)
endif()

# Hot loops join conditions by & and | on purpose, to do without branches.
target_compile_options(_kernel PRIVATE
  "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-bitwise-instead-of-logical>")

if(POLYSTATE_SANITIZE)
  target_compile_options(_kernel PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_definitions(_kernel PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_kernel PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _kernel LIBRARY DESTINATION polystate)
