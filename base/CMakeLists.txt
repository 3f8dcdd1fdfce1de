diachron_layer(base PACKAGES libxxhash LIBRARIES Threads::Threads m)
