# Checks that SOURCE fails to compile, briefly, with the text on its first line:
#   // expect: TEXT
#   // flags: FLAGS     (optional)
cmake_minimum_required(VERSION 3.25)
set(max_lines 40)

file(READ ${SOURCE} text)
if(NOT text MATCHES "^// expect: ([^\n]+)\n(// flags: ([^\n]+))?")
  message(FATAL_ERROR "${SOURCE} does not start with '// expect: TEXT'")
endif()
set(expected "${CMAKE_MATCH_1}")
separate_arguments(flags UNIX_COMMAND "${INCLUDES} ${CMAKE_MATCH_3}")

set(ENV{LC_ALL} C)
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only ${flags} ${SOURCE}
                RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE output)
message("${output}")

string(FIND "${output}" "${expected}" position)
string(REGEX MATCHALL "\n" lines "${output}")
list(LENGTH lines n_lines)
if(NOT failed)
  message(FATAL_ERROR "${SOURCE} compiled")
elseif(position EQUAL -1)
  message(FATAL_ERROR "The error does not say: ${expected}")
elseif(n_lines GREATER max_lines)
  message(FATAL_ERROR "The error takes ${n_lines} lines; at most ${max_lines} are allowed")
endif()
