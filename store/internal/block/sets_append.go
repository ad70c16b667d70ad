package block

import "encoding/binary"

// A new node has the greatest id so far, so most small writes add one id to the end of a set.
// That needs no bitmap to be decoded: in the portable form its last container is at its very end.
//
//	with no runs   12346 uint32 | n uint32 | n × (key, size-1) | n offsets | containers
//	with runs      12347 uint16 | n-1 uint16 | a bit for each container of runs | n × (key, size-1) | ...
//
// A container of runs ends in (start, length-1), and an array in its greatest value. All are uint16s.
// A chunk has no room for the third kind of container.
const (
	cookieWithoutRuns = 12346
	cookieWithRuns    = 12347
)

// appendToChunk returns the value of a last chunk with one more id, or nil unless that
// only lengthens its last array or run.
func appendToChunk(value []byte, id uint32) []byte {
	head, headSize := binary.Uvarint(value)
	if head&1 == 0 || headSize <= 0 {
		return nil
	}
	bitmap := value[headSize:]
	keyAt, isRuns, ok := lastContainer(bitmap)
	if !ok || len(bitmap)+2 > maxChunkBytes || uint32(uint16At(bitmap, keyAt)) != id>>16 {
		return nil
	}
	end, low := len(bitmap), int(uint16(id))
	if isRuns && uint16At(bitmap, end-4)+uint16At(bitmap, end-2)+1 != low || !isRuns && uint16At(bitmap, end-2) >= low {
		return nil
	}
	grown := binary.AppendUvarint(make([]byte, 0, len(value)+3), head+1<<1)
	start := len(grown)
	grown = append(grown, bitmap...)
	increment(grown[start+keyAt+2:])
	if isRuns {
		increment(grown[start+end-2:])
		return grown
	}
	return binary.LittleEndian.AppendUint16(grown, uint16(low))
}

// lastContainer returns where the key and size of a bitmap's last container are.
func lastContainer(bitmap []byte) (keyAt int, isRuns, ok bool) {
	const leastBytes = 8
	if len(bitmap) < leastBytes {
		return 0, false, false
	}
	switch uint16At(bitmap, 0) {
	case cookieWithoutRuns:
		last := uint16At(bitmap, 4) - 1
		keyAt = 8 + 4*last
		return keyAt, false, last >= 0 && keyAt+leastBytes <= len(bitmap)
	case cookieWithRuns:
		last := uint16At(bitmap, 2)
		if keyAt = 4 + last/8 + 1 + 4*last; keyAt+leastBytes <= len(bitmap) {
			return keyAt, bitmap[4+last/8]>>(last%8)&1 != 0, true
		}
	}
	return 0, false, false
}

func uint16At(data []byte, at int) int { return int(binary.LittleEndian.Uint16(data[at:])) }

func increment(data []byte) { binary.LittleEndian.PutUint16(data, binary.LittleEndian.Uint16(data)+1) }
