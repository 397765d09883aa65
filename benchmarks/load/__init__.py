"""The portal under a national load, on loopback: python -m benchmarks.load"""
