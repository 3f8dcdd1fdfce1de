diachron_layer(base PACKAGES libutf8proc libxxhash LIBRARIES Threads::Threads m)
