diachron_layer(archive PACKAGES nettle LIBRARIES Threads::Threads m)
include(changes/Builtin.cmake)
