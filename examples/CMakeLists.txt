# cmake -S examples -B out -DCMAKE_PREFIX_PATH=PREFIX && cmake --build out
cmake_minimum_required(VERSION 3.13)
project(stokeslet_examples C CXX)

find_package(stokeslet 1.0 REQUIRED)
find_package(Threads REQUIRED)

add_executable(shortest shortest.c)
target_link_libraries(shortest PRIVATE stokeslet::stokeslet)

add_executable(simulation simulation.c)
target_link_libraries(simulation PRIVATE stokeslet::static Threads::Threads)

add_executable(time_loop time_loop.c)
target_link_libraries(time_loop PRIVATE stokeslet::stokeslet)

add_executable(owned owned.cpp)
target_compile_features(owned PRIVATE cxx_std_11)
target_link_libraries(owned PRIVATE stokeslet::stokeslet)
