diachron_layer(config)
