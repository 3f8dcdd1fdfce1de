diachron_layer(archive PACKAGES nettle libutf8proc LIBRARIES Threads::Threads m)
include(changes/Builtin.cmake OPTIONAL)
