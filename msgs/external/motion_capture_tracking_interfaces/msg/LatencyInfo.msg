string source
uint32 latency  # microseconds
