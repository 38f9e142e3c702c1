"""The data folder: record files, their locks and the cache that serves lists."""
