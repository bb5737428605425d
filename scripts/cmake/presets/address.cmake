# AddressSanitizer and UBSan, for `cmake -C`. scripts/sanitize uses it.
set(CMAKE_BUILD_TYPE Sanitize CACHE STRING "")
set(CMAKE_CXX_FLAGS "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS"
    CACHE STRING "")
set(PYRBLUR_TESTS ON CACHE BOOL "")
