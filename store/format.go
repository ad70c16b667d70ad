package store

import "github.com/gstore-db/gstore/store/internal/block"

// Format returns the version of the file's format. In a transaction that writes, it is the
// version that a commit would leave.
func (tx *Tx) Format() int {
	version := tx.blocks.Version()
	if tx.write != nil {
		for _, needed := range tx.write.formats {
			version = max(version, needed)
		}
	}
	return version
}

// NeedFormat says which version of the format a catalog entry needs as it now is. A commit
// moves the file to the highest that was last said of any entry. A file never moves back.
func (tx *Tx) NeedFormat(id uint32, version int) {
	if tx.blocks.Fail(tx.checkWritable()); tx.Err() == nil {
		put(&tx.write.formats, id, min(version, block.NewestVersion))
	}
}
