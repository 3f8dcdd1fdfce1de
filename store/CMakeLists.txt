diachron_layer(store)
