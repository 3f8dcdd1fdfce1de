diachron_layer(archive)
